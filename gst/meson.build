subdir('cam')
subdir('isp')
subdir('props')
subdir('camctrl')
