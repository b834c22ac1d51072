# The headers are named as the build folder has them, so that no compiler's
# command depends on where the source is, and ccache can share the results.
configure_file(input: 'gstcamcompat.h', output: 'gstcamcompat.h', copy: true)
add_project_arguments('-includecompat/gstcamcompat.h', language: 'c')

# The newest of the kernel's additions that are used, from Linux 5.19.
if not cc.has_header_symbol('linux/media.h', 'MEDIA_LNK_FL_ANCILLARY_LINK')
  configure_file(input: 'gstcamuapi.h', output: 'gstcamuapi.h', copy: true)
  add_project_arguments('-includecompat/gstcamuapi.h',
    '-idirafter' + (meson.current_source_dir() / 'missing'), language: 'c')
endif

if cc.get_id() == 'clang' and cc.version().version_compare('< 17')
  # It takes a g_autoptr lock for an unused variable.
  add_project_arguments('-Wno-unused-variable', language: 'c')
elif cc.get_id() == 'gcc' and cc.version().version_compare('< 8')
  # It lacks "#pragma GCC unroll", and the other two warn of sound code.
  add_project_arguments('-Wno-unknown-pragmas', '-Wno-sign-compare',
    '-Wno-missing-field-initializers', language: 'c')
endif
