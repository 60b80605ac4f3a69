frusta_criterion_test(core_tests core)
frusta_criterion_test(api_tests api)
