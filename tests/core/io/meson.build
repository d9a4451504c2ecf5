foreach name, dependencies : {'text': core_private_dep, 'replace': core_private_dep,
  'readers': [volumex_dep, gtk_dep, common_dep]}
  test(name, executable('test-' + name, 'test-@0@.c'.format(name), dependencies: dependencies),
    env: test_env, protocol: 'tap', suite: 'io')
endforeach

left_out = []
foreach feature, dependency : {'dicom': gdcm_dep, 'tiff': tiff_dep, 'bzip2': bzip2_dep,
  'hdf5': hdf5_dep, 'lz4': lz4_dep, 'lzma': lzma_dep, 'archive': archive_dep,
  'blosc': blosc_dep, 'zstd': zstd_dep, 'isal': isal_dep, 'http': soup_dep}
  left_out += dependency.found() ? [] : feature
endforeach

python_tests += {
  'files': files(
    'test_archives.py',
    'test_channels.py',
    'test_command.py',
    'test_corpus.py',
    'test_dicom.py',
    'test_dicom_kinds.py',
    'test_dicom_order.py',
    'test_dicom_suv.py',
    'test_dicom_values.py',
    'test_label_surfaces.py',
    'test_limits.py',
    'test_metaimage.py',
    'test_mgh.py',
    'test_minc.py',
    'test_mrc.py',
    'test_nifti.py',
    'test_nrrd.py',
    'test_pictures.py',
    'test_rtstruct.py',
    'test_saving.py',
    'test_scene_command.py',
    'test_seg.py',
    'test_series.py',
    'test_studies.py',
    'test_terminal.py',
    'test_vti.py',
    'test_zarr.py',
    'test_zarr_convert.py',
    'test_zarr_http.py',
  ),
  'suite': 'io',
  'env': {
    'VOLUMEX_LEFT_OUT': ' '.join(left_out),
    'VOLUMEX_SANITIZED': get_option('b_sanitize') == 'none' ? '' : 'yes',
  },
  'timeout': 900,
}
python_tests += {
  'files': files('test_series_objects.py', 'test_stepping.py', 'test_zarr_objects.py'),
  'suite': 'io',
  'gi': true,
  'env': {'VOLUMEX_LEFT_OUT': ' '.join(left_out)},
}
python_tests += {'files': files('test_zarr_python.py'), 'suite': 'packaging'}
