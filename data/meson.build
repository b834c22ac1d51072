install_subdir('sensors', install_dir: data_install_dir)
install_subdir('boards', install_dir: data_install_dir)
install_subdir('tuning', install_dir: data_install_dir)
install_data('tuning.license', 'tuning.schema.json', install_dir: data_install_dir)
