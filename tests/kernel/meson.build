# These run only in the guest: see ./dev test-kernel.
guest_deps = check_deps + [gstallocators_dep]
guest_lib = static_library('guest', 'guest.c', dependencies: guest_deps)

# Each suite is NAME.c, with the dependencies that it needs beyond the above.
guest_suites = {
  'imx219': [],
  'vimc': [],
  'vivid': [encoder_dep],
  'vividfaults': [],
  'vividtv': [],
}

foreach name, deps : guest_suites
  executable(name, name + '.c', link_with: guest_lib,
    dependencies: guest_deps + deps)
endforeach

configure_file(output: 'amd64-suites', capture: true,
  command: ['printf', '%s ', guest_suites.keys()])

# Those in arm64/ run in that guest.
board_suites = ['boards', 'inputs', 'vicodec']
board_lib = static_library('board', 'arm64/board.c', 'arm64/state.c',
  dependencies: check_deps)
board_targets = [gstcam_plugin, gstcamctrl_plugin, gst_cam_tool]
foreach name : board_suites
  board_targets += executable(name, 'arm64' / name + '.c', link_with: board_lib,
    dependencies: check_deps)
endforeach
configure_file(output: 'arm64-suites', capture: true,
  command: ['printf', '%s ', board_suites])
custom_target('arm64-guest', output: 'arm64-guest', depends: board_targets,
  command: ['touch', '@OUTPUT@'])
