suites = {
  'autosrc': [],
  'srcboxes': [encoder_dep],
  'srccalls': [],
  'srcchanges': [],
  'srccontrol': [],
  'srcdmabuf': [encoder_dep],
  'srcevents': [tsan_dep],
  'srcfaults': [],
  'srcformats': [gstallocators_dep],
  'srclies': [],
  'srcload': [],
  'srcowners': [],
  'srcpace': [],
  'srcpads': [],
  'srcsurvives': [],
  'srcpassthrough': [gstallocators_dep],
  'srcrates': [],
  'srcstalls': [],
  'srcstartup': [],
  'srcstills': [],
  'srctags': [],
  'srctime': [],
  'srcwdr': [],
}
if not cc.has_header_symbol('gst/gstconfig.h', 'GST_DISABLE_GST_DEBUG',
    dependencies: gst_dep)
  suites += {'srclog': [tool_dep]}
endif

# These watch the heap, where what the allocators cache would count as in use.
heap_env = test_env
heap_env.set('GLIBC_TUNABLES', 'glibc.malloc.tcache_count=0')
heap_env.set('G_SLICE', 'always-malloc')
foreach name, deps : {'srccycles': [tsan_dep], 'srcsoak': []}
  test(name, executable(name, name + '.c',
      dependencies: check_deps + deps + usage_dep),
    suite: 'camsrc', env: heap_env, depends: test_depends, timeout: 3600)
endforeach
