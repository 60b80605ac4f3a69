# seaweedfs_test.py needs a program that Debian lacks, and so is run by `./run s3-test`.
frusta_pytest(storage ${CMAKE_CURRENT_SOURCE_DIR} --ignore ${CMAKE_CURRENT_SOURCE_DIR}/seaweedfs_test.py)
