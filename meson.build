project('gst-plugins-cam', 'c',
  version: '0.1.0',
  license: 'LGPL-2.1-or-later',
  meson_version: '>= 0.49',
  default_options: ['c_std=gnu11', 'warning_level=2', 'buildtype=debugoptimized'])

api_version = '1.0'
cc = meson.get_compiler('c')
pkgconfig = import('pkgconfig')

add_project_arguments(
  '-D_GNU_SOURCE',
  '-DGLIB_VERSION_MIN_REQUIRED=GLIB_VERSION_2_56',
  '-DGLIB_VERSION_MAX_ALLOWED=GLIB_VERSION_2_56',
  '-fvisibility=hidden',
  cc.get_supported_arguments('-Wmissing-prototypes', '-Wstrict-prototypes',
    '-Wshadow', '-Wvla', '-Wformat=2', '-Wundef', '-Wwrite-strings'),
  language: 'c')

subdir('compat')

# Every include names its file from the top: "ext/io/gstcamsys.h".
root_inc = include_directories('.')

m_dep = cc.find_library('m', required: false)
threads_dep = dependency('threads')

if get_option('kernels-only')
  subdir('gst/isp')
  subdir('gst/warp')
  subdir('tests/bench/kernels')
  subdir_done()
endif

# The vendors' SDKs are old: see compat/ and ./dev test-old.
glib_req = '>= 2.56'
gst_req = '>= 1.14'

glib_dep = dependency('glib-2.0', version: glib_req)
gmodule_dep = dependency('gmodule-no-export-2.0', version: glib_req)
gst_dep = dependency('gstreamer-1.0', version: gst_req)
gstbase_dep = dependency('gstreamer-base-1.0', version: gst_req)
gstvideo_dep = dependency('gstreamer-video-1.0', version: gst_req)
gstallocators_dep = dependency('gstreamer-allocators-1.0', version: gst_req)
libv4l2_dep = dependency('libv4l2', required: get_option('libv4l2'))
yaml_dep = dependency('yaml-0.1', required: get_option('camwarp'))
tiff_dep = dependency('libtiff-4', version: '>= 4.1', required: get_option('dng'))
soup_dep = dependency('libsoup-3.0', required: get_option('camtune'))
json_dep = dependency('json-glib-1.0',
  required: soup_dep.found() ? true : get_option('tool'))
build_tool = json_dep.found() and not get_option('tool').disabled()
build_simulator = not get_option('simulator').disabled()

# A static build loads nothing of ours: the plugins are archives, and the plugin
# cam contains the simulator and the sensor modules.
is_static = get_option('default_library') == 'static'
library_type = is_static ? 'static_library' : 'shared_library'
if is_static and meson.version().version_compare('< 0.52')
  error('A static build needs Meson 0.52, which can merge archives.')
endif

plugins_install_dir = get_option('libdir') / 'gstreamer-1.0'
modules_install_dir = get_option('libdir') / 'gst-cam-' + api_version
data_install_dir = get_option('datadir') / 'gst-cam-' + api_version

config = configuration_data()
config.set_quoted('PACKAGE', meson.project_name())
config.set_quoted('VERSION', meson.project_version())
config.set_quoted('GST_LICENSE', 'LGPL')
config.set_quoted('GST_PACKAGE_NAME', 'GStreamer camera plugins')
config.set_quoted('GST_PACKAGE_ORIGIN', 'Unknown package origin')
config.set_quoted('GST_CAM_MODULE_DIR', get_option('prefix') / modules_install_dir)
config.set_quoted('GST_CAM_DATA_DIR', get_option('prefix') / data_install_dir)
config.set10('GST_CAM_STATIC', is_static)
config.set10('HAVE_CAMWARP', yaml_dep.found())
config.set10('HAVE_DNG', tiff_dep.found())
config.set10('HAVE_LIBV4L2', libv4l2_dep.found())
config.set10('HAVE_SIMULATOR', build_simulator)

enabled_platforms = []
all_platforms = true
foreach name : ['k510', 'rdk', 'sunxi-tvd', 'sunxi-vin']
  enabled = not get_option(name).disabled()
  config.set10('HAVE_' + name.underscorify().to_upper(), enabled)
  enabled_platforms += enabled ? [name] : []
  all_platforms = all_platforms and enabled
endforeach

configure_file(output: 'config.h', configuration: config)

subdir('gst')
subdir('sensors')
subdir('ext')
subdir('data')
subdir('tests/old')

if meson.version().version_compare('>= 0.61')
  subdir('tests')
elif get_option('tests').enabled()
  error('The tests need Meson 0.61.')
endif
