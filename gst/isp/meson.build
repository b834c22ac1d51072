# The kernels rely on unrolling and vectorising, which -O2 mostly leaves out.
isp_options = get_option('optimization') == '2' ? ['optimization=3'] : []

# Each is compiled once for each instruction set; see kernels/vec/gstcamispvec.h.
isp_vector_sources = files(
  'kernels/gstcamispcellkernels-simd.c',
  'kernels/gstcamispcfakernels-simd.c',
  'kernels/gstcamispkernels-simd.c',
  'kernels/gstcamispmergekernels.c',
  'kernels/gstcamispmosaickernels-simd.c',
  'kernels/gstcamisprgbkernels-simd.c',
  'kernels/gstcamispscalekernels-simd.c',
)

isp_args = []
isp_instruction_sets = {}
if host_machine.cpu_family() in ['x86', 'x86_64']
  isp_args += '-DHAVE_AVX'
  isp_instruction_sets = {
    'avx2': ['-mavx2'],
    'avx512': ['-mavx512bw', '-mavx512vbmi'],
  }
elif host_machine.endian() == 'little'
  neon_args = host_machine.cpu_family() == 'arm' ? ['-mfpu=neon'] : []
  if cc.get_define('__ARM_NEON', args: neon_args) != ''
    isp_args += '-DHAVE_NEON'
    # Loads of two vectors at once stall a small core for longer than two loads.
    neon_args += cc.get_id() == 'gcc' ? ['-fno-peephole2', '-fno-schedule-fusion'] : []
    isp_instruction_sets = {'neon': neon_args}
  endif
endif

isp_simd = []
foreach name, args : isp_instruction_sets
  isp_simd += static_library('camisp-' + name, isp_vector_sources,
    c_args: [isp_args, args, '-DVEC_' + name.to_upper()],
    include_directories: root_inc,
    override_options: isp_options)
endforeach

isp_lib = static_library('camisp',
  'gstcamispband.c',
  'gstcamispchain.c',
  'gstcamispcore.c',
  'gstcamisplayout.c',
  'gstcamispplan.c',
  'gstcamisprgbplan.c',
  'gstcamispscaler.c',
  'gstcamispshrink.c',
  'gstcamispstages.c',
  'gstcamispworkers.c',
  'gstcamispwriter.c',
  'kernels/gstcamispcellkernels.c',
  'kernels/gstcamispcfakernels.c',
  'kernels/gstcamispcpu.c',
  'kernels/gstcamispkernels.c',
  'kernels/gstcamispmergekernels.c',
  'kernels/gstcamispmosaickernels.c',
  'kernels/gstcamisprgbkernels.c',
  'kernels/gstcamispscalekernels.c',
  'stages/gstcamispcells.c',
  'stages/gstcamispcfaplan.c',
  'stages/gstcamispcolour.c',
  'stages/gstcamispcurve.c',
  'stages/gstcamispdecompand.c',
  'stages/gstcamispdefects.c',
  'stages/gstcamispdemosaic.c',
  'stages/gstcamispdenoise.c',
  'stages/gstcamispfilter.c',
  'stages/gstcamispgainmap.c',
  'stages/gstcamispmerge.c',
  'stages/gstcamispmeter.c',
  'stages/gstcamispremosaic.c',
  'stages/gstcamispshading.c',
  'stages/gstcamisptemporal.c',
  'stages/gstcamisptone.c',
  c_args: isp_args,
  include_directories: root_inc,
  link_whole: isp_simd,
  dependencies: [m_dep, threads_dep],
  override_options: isp_options)

isp_dep = declare_dependency(link_with: isp_lib,
  compile_args: isp_args,
  include_directories: root_inc,
  dependencies: [m_dep, threads_dep])
