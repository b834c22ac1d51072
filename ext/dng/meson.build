dng_dep = declare_dependency()
if tiff_dep.found()
  dng_lib = static_library('camdng',
    'gstcamdng.c',
    'gstcamdngcolour.c',
    'gstcamdngmosaic.c',
    'gstcamdngprivate.c',
    'gstcamdngread.c',
    'gstcamdngwrite.c',
    'gstcamtiff.c',
    dependencies: [config_dep, tiff_dep])

  dng_dep = declare_dependency(link_with: dng_lib,
    dependencies: [config_dep, tiff_dep])
endif
