test('docs', python, args: files('test-docs.py'), suite: ['docs', 'long'], kwargs: python_test_options)
