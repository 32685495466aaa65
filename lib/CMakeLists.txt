# A library of one folder, or of several FOLDERS, which links only what it may include. Each unit
# of a build spends seconds on the same headers, so small folders of one layer share theirs.
function(signgate_library name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "" FOLDERS)
  set(patterns ${name} ${arg_FOLDERS})
  list(TRANSFORM patterns APPEND /*.cpp)
  file(GLOB sources CONFIGURE_DEPENDS ${patterns})
  add_library(signgate_${name} STATIC ${sources})
  group_for_unity(signgate_${name} NAMESPACE_PER_FOLDER MOST_FILES 40)
  add_library(signgate::${name} ALIAS signgate_${name})
  target_include_directories(signgate_${name} PUBLIC ${PROJECT_SOURCE_DIR}/lib)
  target_link_libraries(signgate_${name} PUBLIC ${arg_UNPARSED_ARGUMENTS})
endfunction()

signgate_library(base Boost::headers fmt::fmt nlohmann_json::nlohmann_json tl::expected
                 spdlog::spdlog)
signgate_library(text signgate::base PkgConfig::utf8proc)
signgate_library(image signgate::text PNG::PNG ${NETPBM_LIBRARY} OpenSSL::Crypto)
signgate_library(config signgate::text PkgConfig::yaml PkgConfig::muparser ${CSV_LIBRARY}
                 PkgConfig::zip EXPAT::EXPAT FOLDERS tables)
signgate_library(link signgate::base Threads::Threads OpenSSL::SSL FOLDERS http)
signgate_library(bus signgate::base)
signgate_library(logic signgate::config)
signgate_library(protocol signgate::config signgate::bus)
signgate_library(device signgate::bus signgate::logic signgate::image)

# Each is a folder and a namespace. `signgate scan` tries them in this order.
foreach(name IN ITEMS
    alpha_industrial
    titan
    ald118
    alpha2
    alpha_classic
    screen)
  list(APPEND families families/${name})
  string(APPEND declarations "namespace signgate::${name} { device::Family family(); }\n")
  string(APPEND entries "std::make_shared<device::Family>(${name}::family()), ")
endforeach()
file(GLOB protocols CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/config/protocols/*.yaml)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${protocols})
foreach(file IN LISTS protocols)
  cmake_path(GET file STEM model)
  file(READ ${file} content)
  string(APPEND protocol_files "{\"${model}\", R\"yaml(${content})yaml\"},\n")
endforeach()
configure_file(families/built_in.hpp.in generated/families/built_in.hpp @ONLY)
signgate_library(families signgate::device signgate::protocol
                 FOLDERS ${families} families/declared)
target_include_directories(signgate_families PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/generated)

signgate_library(mqtt signgate::link PahoMqttCpp::paho-mqttpp3 OpenSSL::SSL)
signgate_library(store signgate::text SQLite::SQLite3 Threads::Threads)
signgate_library(gateway signgate::families signgate::mqtt signgate::store
                 FOLDERS payload check state routing publishing sharing)
target_link_libraries(signgate_gateway PRIVATE simdjson::simdjson)
signgate_library(runtime signgate::gateway OpenSSL::Crypto ZLIB::ZLIB PkgConfig::systemd
                 PkgConfig::xcrypt FOLDERS access report console sparkplug sim)
