check_deps = [gstcheck_dep, gstapp_dep, gstvideo_dep, gstcam_dep, io_dep]
check_deps += declare_dependency(
  link_with: static_library('checkcommon', 'aeloop.c', 'board.c', 'common.c',
    'described.c', 'files.c', 'rig.c',
    dependencies: check_deps))

foreach name : ['empty', 's100', 'x5']
  test_depends += shared_module(name + '_v4l2', 'gainhelper.c',
    c_args: '-DHELPER_' + name.to_upper(),
    include_directories: root_inc,
    dependencies: [glib_dep, m_dep])
endforeach
gain_helpers_dep = declare_dependency(
  compile_args: '-DHELPER_DIR="@0@"'.format(meson.current_build_dir()))

# For the machine that runs the tests, which may be an emulated one.
compiler_dep = declare_dependency(
  compile_args: '-DCOMPILER="@0@"'.format(' '.join(cc.cmd_array())))

module_example_dep = declare_dependency(compile_args: [
  '-DPAGE="@0@"'.format(meson.project_source_root() / 'docs/sensor-modules.md'),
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
shot_dep = declare_dependency(sources: 'shot.c', dependencies: isp_dep)

ae_sweep_dep = declare_dependency(
  link_with: static_library('aesweep', 'aemodel.c', 'aesweep.c',
    dependencies: check_deps + camctrl_algorithms_dep),
  dependencies: camctrl_algorithms_dep)
tool_dep = declare_dependency(sources: 'tool.c', dependencies: json_dep,
  compile_args: '-DTOOL_PATH="@0@"'.format(gst_cam_tool.full_path()))

chart_dep = declare_dependency(
  sources: ['chart.c', '../../ext/tool/toolcolour.c'],
  dependencies: [m_dep, tool_dep])

tsan_dep = declare_dependency()
if get_option('b_sanitize') == 'thread'
  tsan_dep = declare_dependency(sources: 'tsanglib.c', link_args: '-rdynamic')
endif

# Each suite is NAME.c, with the dependencies that it needs beyond the above.
check_suites = {
  'ae': [ae_sweep_dep],
  'aesettings': [],
  'aespeed': [ae_sweep_dep],
  'af': [af_loop_dep],
  'awb': [camctrl_algorithms_dep],
  'awbsim': [],
  'calibrate': [chart_dep, shot_dep],
  'calibratesamples': [chart_dep],
  'camctrl': [],
  'camctrlflicker': [flickerloop_dep],
  'camctrlgroup': [],
  'camctrli2c': [],
  'camctrlsim': [],
  'camisp': [gstcontroller_dep],
  'doctor': [tool_dep],
  'doctorchecks': [tool_dep, tool_commands_dep, declare_dependency(
    compile_args: '-DSENSORS_PAGE="@0@"'.format(
      meson.project_source_root() / 'docs/sensors.md'))],
  'doctorsamples': [tool_dep],
  'flicker': [camctrl_algorithms_dep],
  'gainlut': [sensor_dep, gain_helpers_dep],
  'gmsl': [gmsl_board_dep],
  'gmslfiles': [config_dep],
  'gmslsync': [gmsl_board_dep, usersensor_dep],
  'imx219': [config_dep, declare_dependency(sources: imx219_sources)],
  'ispclean': [],
  'ispcore': [shot_dep],
  'ispgeometry': [],
  'ispframes': [],
  'ispkodak': [shot_dep, dependency('libpng')],
  'isprgb': [shot_dep],
  'ispmosaic': [isp_dep],
  'json': [config_dep],
  'k510': [k510_board_dep],
  'k510control': [k510_board_dep],
  'k510files': [config_dep],
  'k510streams': [config_dep],
  'k510vendor': [config_dep],
  'libcam': [],
  'limits': [tool_dep, declare_dependency(compile_args:
    '-DSANITIZED=@0@'.format((get_option('b_sanitize') != 'none').to_int()))],
  'moduleexample': [compiler_dep, module_example_dep],
  'platformchecks': [platforms_dep],
  'rdk': [],
  'rdkfiles': [config_dep],
  'rdksamples': [],
  'rdkscene': [platforms_dep],
  'sensordesc': [config_dep],
  'serdes': [serdes_dep],
  'sim': [],
  'simgmsl': [],
  'simi2c': [],
  'simk510': [],
  'simrdk': [],
  'simtvd': [],
  'simvin': [],
  'srccalls': [],
  'srccontrol': [],
  'srcdmabuf': [encoder_dep],
  'srcfaults': [],
  'srcformats': [gstallocators_dep],
  'srclies': [],
  'srcpads': [],
  'srcstalls': [],
  'srctime': [],
  'tableguide': [tool_dep],
  'tablesensor': [sensor_dep],
  'tablesrc': [declare_dependency(compile_args: '-DSENSORS_PAGE="@0@"'.format(
    meson.project_source_root() / 'docs/sensors.md'))],
  'toolfiles': [compiler_dep, tool_dep, sensor_dep, declare_dependency(compile_args:
    '-DDATA_DIR="@0@"'.format(meson.project_source_root() / 'data'))],
  'tuning': [config_dep, declare_dependency(compile_args:
    '-DDATA_DIR="@0@"'.format(meson.project_source_root() / 'data'))],
  'tuningsamples': [config_dep],
  'tuningsrc': [chart_dep],
  'tvdlayouts': [],
  'tvdsignal': [],
  'usersensor': [usersensor_dep],
  'vincontrol': [],
  'vinpictures': [],
}

if soup_dep.found()
  check_suites += {'camtune': [dependency('gio-2.0', version: glib_req)]}
  # gst-launch-1.0 cannot load plugins that were built with a sanitizer.
  if get_option('b_sanitize') == 'none' and not meson.is_cross_build()
    test('camtunepage', find_program('camtunepage.py'), env: test_env,
      depends: test_depends, timeout: 900)
  endif
endif

foreach name, deps : check_suites
  suite = executable(name, name + '.c', dependencies: check_deps + deps)
  test(name, suite, env: test_env, depends: test_depends, timeout: 600)
  # With this argument, these print their figures.
  if name in ['awbsim', 'ispframes']
    benchmark(name, suite, args: 'sweep', env: test_env, timeout: 600)
  endif
endforeach

# These watch the heap, where what the allocators cache would count as in use.
heap_env = test_env
heap_env.set('GLIBC_TUNABLES', 'glibc.malloc.tcache_count=0')
heap_env.set('G_SLICE', 'always-malloc')
foreach name, deps : {'srccycles': [tsan_dep], 'srcsoak': []}
  suite = executable(name, name + '.c', 'usage.c',
    dependencies: check_deps + deps + cc.find_library('dl', required: false))
  test(name, suite, env: heap_env, depends: test_depends, timeout: 3600)
endforeach
