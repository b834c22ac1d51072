# The kernels rely on unrolling and vectorising, which -O2 mostly leaves out.
isp_options = get_option('optimization') == '2' ? ['optimization=3'] : []
isp_args = []
isp_simd = []

if host_machine.cpu_family() in ['x86', 'x86_64'] and cc.has_argument('-mavx2')
  isp_args += '-DHAVE_AVX2'
  isp_simd += static_library('camisp-avx2', 'gstcamispavx2.c',
    c_args: '-mavx2',
    include_directories: root_inc,
    override_options: isp_options)
endif

isp_lib = static_library('camisp',
  'gstcamispband.c',
  'gstcamispchain.c',
  'gstcamispcolour.c',
  'gstcamispcore.c',
  'gstcamispcpu.c',
  'gstcamispcurve.c',
  'gstcamispdemosaic.c',
  'gstcamispkernels.c',
  'gstcamispmeter.c',
  'gstcamispplan.c',
  'gstcamispworkers.c',
  c_args: isp_args,
  include_directories: root_inc,
  link_whole: isp_simd,
  dependencies: [m_dep, threads_dep],
  override_options: isp_options)

isp_dep = declare_dependency(link_with: isp_lib,
  include_directories: root_inc,
  dependencies: [m_dep, threads_dep])
