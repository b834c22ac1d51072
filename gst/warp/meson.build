warp_simd = []
foreach name, args : isp_instruction_sets
  warp_simd += static_library('camwarp-' + name, 'gstcamwarpkernels-simd.c',
    c_args: [isp_args, args, '-DVEC_' + name.to_upper()],
    include_directories: root_inc,
    override_options: isp_options)
endforeach

warp_lib = static_library('camwarp',
  'gstcamlensmodel.c',
  'gstcamwarpcore.c',
  'gstcamwarpkernels.c',
  'gstcamwarplayer.c',
  'gstcamwarpmesh.c',
  link_whole: warp_simd,
  dependencies: isp_dep,
  override_options: isp_options)

warp_dep = declare_dependency(link_with: warp_lib, dependencies: isp_dep)
