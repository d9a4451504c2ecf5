subdir('common')
subdir('cli')
subdir('viewer')
subdir('examples')

programs += [cli_exe, viewer_exe]
