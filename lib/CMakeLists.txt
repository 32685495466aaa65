# One target per folder, which links only what it may include.
function(signgate_library folder)
  cmake_path(GET folder FILENAME name)
  file(GLOB sources CONFIGURE_DEPENDS ${folder}/*.cpp)
  add_library(signgate_${name} STATIC ${sources})
  group_for_unity(signgate_${name})
  add_library(signgate::${name} ALIAS signgate_${name})
  target_include_directories(signgate_${name} PUBLIC ${PROJECT_SOURCE_DIR}/lib)
  target_link_libraries(signgate_${name} PUBLIC ${ARGN})
endfunction()

signgate_library(base Boost::headers fmt::fmt nlohmann_json::nlohmann_json tl::expected
                 spdlog::spdlog)
signgate_library(text signgate::base PkgConfig::utf8proc)
signgate_library(image signgate::text PNG::PNG ${NETPBM_LIBRARY} OpenSSL::Crypto)
signgate_library(config signgate::text PkgConfig::yaml PkgConfig::muparser ${CSV_LIBRARY})
signgate_library(link signgate::base Threads::Threads)
signgate_library(bus signgate::base)
signgate_library(logic signgate::config)
signgate_library(device signgate::bus signgate::logic signgate::image)

# Each is a folder and a namespace. `signgate scan` tries them in this order.
foreach(name IN ITEMS
    alpha_industrial
    titan
    ald118
    alpha2
    alpha_classic)
  signgate_library(families/${name} signgate::device)
  list(APPEND families signgate::${name})
  string(APPEND declarations "namespace signgate::${name} { device::Family family(); }\n")
  string(APPEND entries "std::make_shared<device::Family>(${name}::family()), ")
endforeach()
configure_file(families/built_in.hpp.in generated/families/built_in.hpp @ONLY)
signgate_library(families ${families})
target_include_directories(signgate_families PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/generated)

signgate_library(mqtt signgate::link PahoMqttCpp::paho-mqttpp3 OpenSSL::SSL)
signgate_library(store signgate::base SQLite::SQLite3 Threads::Threads)
signgate_library(payload signgate::device signgate::mqtt)
target_link_libraries(signgate_payload PRIVATE simdjson::simdjson)
signgate_library(check signgate::families signgate::mqtt)
signgate_library(state signgate::device signgate::mqtt signgate::store)
signgate_library(gateway signgate::state)
signgate_library(routing signgate::gateway signgate::check signgate::payload)
signgate_library(publishing signgate::gateway)
signgate_library(sharing signgate::gateway)
signgate_library(http signgate::base)
signgate_library(console signgate::routing signgate::publishing signgate::http OpenSSL::Crypto)
signgate_library(sparkplug signgate::routing signgate::publishing ZLIB::ZLIB)
signgate_library(runtime signgate::console signgate::sharing signgate::sparkplug PkgConfig::systemd)
signgate_library(sim signgate::gateway signgate::link)
