subdir('cli')
subdir('viewer')
subdir('examples')

programs += [get_variable('cli_exe', []), get_variable('viewer_exe', [])]
