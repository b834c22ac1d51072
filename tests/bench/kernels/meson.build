isp_kernels = executable('ispkernels',
  'basic.c',
  'cell.c',
  'cfa.c',
  'check.c',
  'merge.c',
  'mosaic.c',
  'rgb.c',
  'scale.c',
  'warp.c',
  dependencies: warp_dep)
test('ispkernels', isp_kernels, timeout: 600)
benchmark('ispkernels', isp_kernels, args: '--bench', timeout: 600)

executable('isponeframe', 'oneframe.c', dependencies: isp_dep)
