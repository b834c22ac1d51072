props_dep = declare_dependency(
  link_with: static_library('camprops', 'gstcamcontrollerlink.c', 'gstcamprop.c',
    dependencies: gstcam_dep,
    pic: true),
  dependencies: gstcam_dep)
