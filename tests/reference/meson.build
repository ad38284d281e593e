support_sources += files()
