gstcam_sources = files(
  'gstcamcontrol.c',
  'gstcamerror.c',
  'gstcamguide.c',
  'gstcammeta.c',
  'gstcamstats.c',
)

gstcam_headers = files(
  'cam-prelude.h',
  'cam.h',
  'gstcamcontrol.h',
  'gstcamerror.h',
  'gstcamguide.h',
  'gstcammeta.h',
  'gstcamstats.h',
  'gstcamtypes.h',
)

gstcam = library('gstcam-' + api_version, gstcam_sources,
  include_directories: root_inc,
  dependencies: [gst_dep, m_dep],
  version: '0.0.0',
  install: true)

# The sensor ABI is for C alone, and stays out of the introspection data.
install_headers(gstcam_headers, 'gstcamsensor.h', subdir: 'gstreamer-1.0/gst/cam')

pkgconfig.generate(gstcam,
  name: 'gstreamer-cam-' + api_version,
  description: 'Frame meta and control event of the GStreamer camera plugins',
  subdirs: 'gstreamer-1.0',
  requires: gst_dep)

gstcam_dep = declare_dependency(link_with: gstcam,
  include_directories: root_inc,
  dependencies: [gst_dep, m_dep])

gir_option = get_option('introspection')
if gir_option.auto() and (meson.is_cross_build() or is_static
    or get_option('b_sanitize') != 'none')
  g_ir_scanner = dependency('', required: false)
else
  g_ir_scanner = find_program('g-ir-scanner', required: gir_option)
endif
girepository_dep = dependency('gobject-introspection-1.0',
  required: gir_option)
if g_ir_scanner.found() and girepository_dep.found()
  gstcam_gir = import('gnome').generate_gir(gstcam,
    sources: gstcam_sources + gstcam_headers,
    namespace: 'GstCam',
    nsversion: api_version,
    identifier_prefix: 'Gst',
    symbol_prefix: 'gst',
    export_packages: 'gstreamer-cam-' + api_version,
    header: 'gst/cam/cam.h',
    includes: 'Gst-1.0',
    include_directories: root_inc,
    extra_args: ['--quiet', '--add-init-section=extern void gst_init(int*,char***);'
      + 'g_setenv("GST_REGISTRY_DISABLE","yes",TRUE);gst_init(NULL,NULL);'],
    install: true)
endif
