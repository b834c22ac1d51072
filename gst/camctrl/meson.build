# Plain C: statistics in, settings out.
camctrl_algorithms = static_library('camctrl-algorithms',
  'ae/gstcamae.c',
  'ae/gstcamdaynight.c',
  'ae/gstcamflicker.c',
  'ae/gstcamhighlights.c',
  'ae/gstcammeter.c',
  'af/gstcamaf.c',
  'awb/gstcamawb.c',
  'awb/gstcamawbmodel.c',
  'awb/gstcamilluminant.c',
  'awb/gstcamilluminantsearch.c',
  'gstcamloop.c',
  include_directories: root_inc,
  c_args: cc.get_supported_arguments('-fno-math-errno', '-ftree-vectorize'),
  dependencies: m_dep,
  pic: true)

camctrl_algorithms_dep = declare_dependency(link_with: camctrl_algorithms,
  include_directories: root_inc,
  dependencies: m_dep)

# camautosrc has these properties too.
camctrl_props_dep = declare_dependency(
  link_with: static_library('camctrl-props', 'gstcamctrlprops.c',
    dependencies: props_dep,
    pic: true))

gstcamctrl_plugin = build_target('gstcamctrl',
  'ae/gstcamaeconfig.c',
  'gstcamcontroller.c',
  'gstcamctrl.c',
  'gstcamgroup.c',
  'plugin.c',
  'stats/gstcampixels.c',
  'stats/gstcamsampler.c',
  c_args: cc.get_supported_arguments('-fno-trapping-math', '-ftree-vectorize'),
  dependencies: [camctrl_algorithms_dep, camctrl_props_dep, gstcam_dep, props_dep,
    gstbase_dep, gstvideo_dep],
  target_type: library_type,
  install: true,
  install_dir: plugins_install_dir)
