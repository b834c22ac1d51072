sim_sources = files(
  'boards/simgeneric.c',
  'boards/simi2cboard.c',
  'sensors/simimx219.c',
  'sensors/simimx219driver.c',
  'sensors/simimx219module.c',
  'sensors/simmonodriver.c',
  'simboard.c',
  'simcalls.c',
  'simcamera.c',
  'simcontrols.c',
  'simdma.c',
  'simformat.c',
  'simgpio.c',
  'simgpiodev.c',
  'simgpiosysfs.c',
  'simhandle.c',
  'simi2c.c',
  'simimage.c',
  'simmedia.c',
  'simmodule.c',
  'simoptions.c',
  'simpainter.c',
  'simqueue.c',
  'simscene.c',
  'simshot.c',
  'simsubdev.c',
  'simvideo.c',
)

# The pixel loops are left to the vectoriser, which errno and traps would stop.
sim_args = cc.get_supported_arguments('-fno-math-errno', '-fno-trapping-math',
  '-ftree-vectorize')

sim_module = shared_module('gstcamsim', sim_sources,
  c_args: sim_args,
  dependencies: [gstcam_dep, gmodule_dep, dependency('libpng', version: '>= 1.6')],
  install: true,
  install_dir: modules_install_dir)
