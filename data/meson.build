install_subdir('sensors', install_dir: data_install_dir)
install_subdir('boards', install_dir: data_install_dir)
