# `cmake --install`, the package for find_package(bhat), and CPack's .deb.
include(CMakePackageConfigHelpers)
include(GNUInstallDirs)

# The command finds its kit beside itself, so both go in a folder of their own and PATH gets a link.
set(home "${CMAKE_INSTALL_LIBDIR}/bhat")
install(TARGETS bhat EXPORT bhat-subject DESTINATION "${home}")
install(DIRECTORY "${PROJECT_BINARY_DIR}/kit" DESTINATION "${home}")
file(RELATIVE_PATH command "${CMAKE_INSTALL_FULL_BINDIR}" "${CMAKE_INSTALL_FULL_LIBDIR}/bhat/bhat")
file(MAKE_DIRECTORY "${PROJECT_BINARY_DIR}/link")
file(CREATE_LINK "${command}" "${PROJECT_BINARY_DIR}/link/bhat" SYMBOLIC)
install(FILES "${PROJECT_BINARY_DIR}/link/bhat" TYPE BIN)

add_custom_command(OUTPUT bhat.1 DEPENDS bhat COMMAND bhat --print-manual > bhat.1)
add_custom_command(OUTPUT bhat.bash DEPENDS bhat COMMAND bhat --print-completion > bhat.bash)
add_custom_target(bhat_manual ALL DEPENDS bhat.1 bhat.bash)
install(FILES "${PROJECT_BINARY_DIR}/bhat.1" DESTINATION "${CMAKE_INSTALL_MANDIR}/man1")
install(FILES "${PROJECT_BINARY_DIR}/bhat.bash" RENAME bhat DESTINATION "${CMAKE_INSTALL_DATADIR}/bash-completion/completions")

install(DIRECTORY configs results/schemas DESTINATION "${CMAKE_INSTALL_DATADIR}/bhat")
install(PROGRAMS tools/slurm/submit tools/slurm/campaign.sbatch DESTINATION "${CMAKE_INSTALL_DATADIR}/bhat/slurm")
install(FILES README.md TYPE DOC)
install(DIRECTORY docs TYPE DOC PATTERN CMakeLists.txt EXCLUDE)
install(CODE "set(doc [[${CMAKE_INSTALL_DOCDIR}]])
              set(data [[${CMAKE_INSTALL_DATADIR}/bhat]])
              set(include [[${CMAKE_INSTALL_INCLUDEDIR}]])
              set(kit [[${home}/kit]])")
install(SCRIPT tools/cmake/relink_manual.cmake)

install(DIRECTORY checkers/include/ harness/include/ harness/compatibility/include/ impls/include/ TYPE INCLUDE)
foreach(name subject impls checkers harness gtest)
  set_target_properties(bhat_${name} PROPERTIES EXPORT_NAME ${name})
endforeach()
install(TARGETS bhat_subject bhat_impls EXPORT bhat-subject INCLUDES DESTINATION "${CMAKE_INSTALL_INCLUDEDIR}")
install(TARGETS bhat_checkers bhat_harness bhat_gtest EXPORT bhat-libraries INCLUDES DESTINATION "${CMAKE_INSTALL_INCLUDEDIR}")

set(package "${CMAKE_INSTALL_LIBDIR}/cmake/bhat")
install(EXPORT bhat-subject NAMESPACE bhat:: DESTINATION "${package}")
install(EXPORT bhat-libraries NAMESPACE bhat:: DESTINATION "${package}")
write_basic_package_version_file(bhat-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(FILES tools/cmake/bhat-config.cmake tools/cmake/add_subject.cmake tools/cmake/library_dependencies.cmake
              "${PROJECT_BINARY_DIR}/bhat-config-version.cmake" DESTINATION "${package}")

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The bhat project")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "Stress test and linearizability checker for lock-free buffers and queues")
set(CPACK_PACKAGE_DESCRIPTION "Drives unmodified concurrent code on pinned threads, or under every schedule,\nand checks what it records.")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_DEPENDS "g++ | c++-compiler, binutils")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS
    "cmake, pkg-config, libdw-dev, libfmt-dev, libhwloc-dev, libsimdjson-dev, libspdlog-dev, libxxhash-dev, libzstd-dev, libzydis-dev, nlohmann-json3-dev, zlib1g-dev")
include(CPack)
