# What `cmake --install` and the Debian package hold.
include(GNUInstallDirs)

set(data ${CMAKE_INSTALL_DATADIR}/signgate)
set(config ${PROJECT_SOURCE_DIR}/config)
install(TARGETS signgate)
install(FILES signgate.service DESTINATION lib/systemd/system)
install(FILES signgate.sysusers DESTINATION lib/sysusers.d RENAME signgate.conf)
install(FILES ${PROJECT_SOURCE_DIR}/docs/signgate.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(FILES ${PROJECT_SOURCE_DIR}/README.md DESTINATION ${CMAKE_INSTALL_DOCDIR})
install(DIRECTORY ${PROJECT_SOURCE_DIR}/docs ${config} DESTINATION ${CMAKE_INSTALL_DOCDIR}
        PATTERN signgate.1 EXCLUDE)
install(DIRECTORY ${config}/maps DESTINATION ${data})
install(FILES ${config}/plant.schema.json DESTINATION ${data})

# The plant file goes to /etc only under the prefix /usr, and never over one that is there.
install(CODE "
  set(etc \"\${CMAKE_INSTALL_PREFIX}/etc/signgate\")
  if(CMAKE_INSTALL_PREFIX MATCHES \"^(.*)/usr$\")
    set(etc \"\${CMAKE_MATCH_1}/etc/signgate\")
  endif()
  if(NOT EXISTS \"\$ENV{DESTDIR}\${etc}/plant.yaml\")
    file(INSTALL \"${config}/plant.yaml\" DESTINATION \"\${etc}\")
  endif()")

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "signgate maintainers <signgate@localhost>")
set(CPACK_PACKAGE_DESCRIPTION "Keeps Allen-Bradley InView, Alpha, BetaBrite, Titan and ALD118 signs showing\nplant data from MQTT, and polls Mitsubishi Alpha 2 controllers.")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION net)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_DEPENDS "passwd, procps")
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "ca-certificates, tzdata")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "mosquitto, mosquitto-clients")
file(GLOB CPACK_DEBIAN_PACKAGE_CONTROL_EXTRA ${CMAKE_CURRENT_SOURCE_DIR}/debian/*)
set(CPACK_DEBIAN_PACKAGE_CONTROL_STRICT_PERMISSION ON)
include(CPack)
