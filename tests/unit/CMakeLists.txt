frusta_criterion_test(core_tests core)
frusta_criterion_test(api_tests api)
frusta_criterion_test(server_tests server frusta_server)
frusta_criterion_test(io_tests io)
