tf_support = static_library('tf-support', 'support.c', dependencies: [core_private_dep, common_dep])

# The sanitizers reserve terabytes, so they cannot run under a cap.
capped = get_option('b_sanitize') == 'none' ? ['tf-memory'] : []
foreach name : ['tf-file', 'tf-formats', 'tf-looks', 'tf-native'] + capped
  test(name, executable('test-' + name, 'test-' + name + '.c', link_with: tf_support,
      dependencies: [core_private_dep, common_dep]),
    env: test_env, protocol: 'tap', suite: 'tf', timeout: 300)
endforeach
