capture_deps = [platforms_dep, gstallocators_dep]

capture_lib = static_library('camcapture',
  'gstcamallocator.c',
  'gstcamcapture.c',
  'gstcamframeset.c',
  'gstcamimporter.c',
  'gstcamintervals.c',
  'gstcamsession.c',
  'gstcamtimeline.c',
  dependencies: capture_deps)

capture_dep = declare_dependency(link_with: capture_lib,
  dependencies: capture_deps)
