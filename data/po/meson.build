msgfmt = find_program('msgfmt', required: false)

foreach line : fs.read('LINGUAS').split('\n')
  language = line.split('#')[0].strip()
  if language != '' and msgfmt.found()
    compiled = custom_target(input: language + '.po', output: language + '.mo',
      command: [msgfmt, '--check-format', '-o', '@OUTPUT@', '@INPUT@'], build_by_default: true)
    meson.add_install_script('sh', '-c', 'install -D -m 644 "$0" "$DESTDIR$1"', compiled,
      get_option('prefix') / get_option('localedir') / language / 'LC_MESSAGES/volumex.mo')
  endif
endforeach
