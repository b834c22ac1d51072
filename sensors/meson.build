imx219_sources = files('imx219.c')

# Like a module from outside the tree, these link to nothing of ours.
imx219_module = build_target('imx219', imx219_sources,
  target_type: library_type,
  name_prefix: is_static ? 'lib' : '',
  include_directories: root_inc,
  dependencies: m_dep,
  install: not is_static,
  install_dir: modules_install_dir / 'sensors')
