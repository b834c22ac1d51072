imx219_sources = files('imx219.c')

# Like a module from outside the tree, these link to nothing of ours.
imx219_module = shared_module('imx219', imx219_sources,
  name_prefix: '',
  include_directories: root_inc,
  dependencies: m_dep,
  install: true,
  install_dir: modules_install_dir / 'sensors')
