props_dep = declare_dependency(
  link_with: static_library('camprops', 'gstcamprop.c',
    include_directories: root_inc,
    dependencies: gst_dep,
    pic: true),
  include_directories: root_inc,
  dependencies: gst_dep)
