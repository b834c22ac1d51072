subdir('cam')
subdir('isp')
subdir('camctrl')
