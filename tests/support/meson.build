check_deps = [gstcheck_dep, gstapp_dep, gstvideo_dep, gstcam_dep, io_dep,
  json_dep]
check_deps += declare_dependency(
  link_with: static_library('testsupport', 'aeloop.c', 'board.c', 'pipeline.c',
    'described.c', 'files.c', 'rows.c', 'v4l2rig.c',
    dependencies: check_deps))

foreach name : ['empty', 's100', 'x5']
  test_depends += shared_module(name + '_v4l2', 'gainhelper.c',
    c_args: '-DHELPER_' + name.to_upper(),
    include_directories: root_inc,
    dependencies: [glib_dep, m_dep])
endforeach
gain_helpers_dep = declare_dependency(
  compile_args: '-DHELPER_DIR="@0@"'.format(meson.current_build_dir()))

# Under another file name, so that the loader finds it only once it is loaded.
awispapi = shared_module('awispapi', 'awispapi.c', dependencies: glib_dep,
  link_args: '-Wl,-soname,libAWIspApi.so')
test_depends += awispapi
awispapi_dep = declare_dependency(
  compile_args: '-DSTAND_IN="@0@"'.format(awispapi.full_path()))

# For the machine that runs the tests, which may be an emulated one.
compiler_dep = declare_dependency(
  compile_args: '-DCOMPILER="@0@"'.format(' '.join(cc.cmd_array())))

module_example_dep = declare_dependency(compile_args: [
  '-DPAGE="@0@"'.format(meson.project_source_root() / 'docs/guide/sensor-modules.md'),
  '-DUNINSTALLED_DIR="@0@"'.format(meson.project_build_root() / 'meson-uninstalled')])

test_depends += shared_module('badmodule', 'badmodule.c', name_prefix: '',
  include_directories: root_inc)
usersensor_dep = declare_dependency(compile_args: [
  '-DBOARDS_DIR="@0@"'.format(meson.project_source_root() / 'data/boards'),
  '-DMODULES_DIR="@0@"'.format(meson.current_build_dir())])

encoder_dep = declare_dependency(sources: files('encoder.c'),
  dependencies: gstallocators_dep)

flickerloop_dep = declare_dependency(sources: files('flickerloop.c'))

af_loop_dep = declare_dependency(sources: 'afloop.c', dependencies: m_dep)
gmsl_board_dep = declare_dependency(sources: 'gmslboard.c')
k510_board_dep = declare_dependency(sources: 'k510board.c')
isp_fixture_dep = declare_dependency(sources: 'ispfixture.c', dependencies: isp_dep)

ae_sweep_dep = declare_dependency(
  link_with: static_library('aesweep', 'aemodel.c', 'aesweep.c',
    dependencies: check_deps + camctrl_algorithms_dep),
  dependencies: camctrl_algorithms_dep)
tool_dep = declare_dependency(sources: 'tool.c', dependencies: json_dep,
  compile_args: '-DTOOL_PATH="@0@"'.format(gst_cam_tool.full_path()))

reglist_dep = declare_dependency(sources: 'reglist.c',
  dependencies: tool_commands_dep)

list_command_dep = declare_dependency(
  sources: ['../../ext/tool/list.c', '../../ext/tool/output.c'],
  dependencies: platforms_dep)

replay_dep = declare_dependency(sources: 'replay.c')
replay_k510_dep = declare_dependency(sources: 'replayk510.c',
  dependencies: [replay_dep, config_dep])
replay_sunxi_dep = declare_dependency(sources: 'replaysunxi.c',
  dependencies: replay_dep)

chart_dep = declare_dependency(
  sources: ['chart.c', '../../ext/calibrate/gstcamcolour.c'],
  dependencies: [m_dep, tool_dep])

tsan_dep = declare_dependency()
if get_option('b_sanitize') == 'thread'
  tsan_dep = declare_dependency(sources: 'tsanglib.c', link_args: '-rdynamic')
endif

usage_dep = declare_dependency(sources: 'usage.c',
  dependencies: cc.find_library('dl', required: false))
