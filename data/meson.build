install_subdir('sensors', install_dir: data_install_dir)
