test('docs', python, args: files('test-docs.py'), suite: 'docs', kwargs: python_test_options)
