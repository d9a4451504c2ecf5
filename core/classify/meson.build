subdir('classifier')
