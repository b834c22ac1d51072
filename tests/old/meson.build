# For ./dev test-old, whose builds have no other tests.
executable('isppictures', 'isppictures.c', dependencies: isp_dep,
  build_by_default: not get_option('tests').disabled())
