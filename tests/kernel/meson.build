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

configure_file(output: 'suites', capture: true,
  command: ['printf', '%s ', guest_suites.keys()])
