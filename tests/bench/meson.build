subdir('kernels')

# Working memory is measured after glibc has returned what is free.
if cc.has_function('malloc_trim')
  benchmark('ispspeed',
    executable('ispspeed', 'ispspeed.c',
      c_args: [
        '-DTUNING="@0@"'.format(meson.current_source_dir() / 'tuning.json'),
        '-DIMX219="@0@"'.format(meson.current_source_dir() / '../../data/tuning/imx219.json'),
      ],
      dependencies: [isp_dep, gstcheck_dep]),
    env: test_env,
    timeout: 600)
endif

benchmark('ispsizes',
  executable('ispsizes', 'ispsizes.c', dependencies: [isp_dep, gstcheck_dep]),
  timeout: 600)

benchmark('wdrcost',
  executable('wdrcost', 'wdrcost.c', dependencies: [isp_dep, gstcheck_dep]),
  timeout: 600)

# Named like the simulator, which it loads and meters.
sim_meter = shared_module('gstcamsim', 'simmeter.c', dependencies: check_deps)
benchmark('passthrough',
  executable('passthrough', 'passthrough.c',
    c_args: '-DMETER_DIR="@0@"'.format(meson.current_build_dir()),
    dependencies: check_deps),
  depends: sim_meter,
  env: test_env,
  timeout: 600)

benchmark('libraw', find_program('libraw.py'), env: test_env, timeout: 600)

check_benchmarks = {
  'aeresponse': [ae_sweep_dep],
  'autofocus': [af_loop_dep],
  'banding': [flickerloop_dep],
  'ctrlcost': [],
}

foreach name, deps : check_benchmarks
  benchmark(name,
    executable(name, name + '.c', dependencies: check_deps + deps),
    env: test_env,
    timeout: 600)
endforeach
