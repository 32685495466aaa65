file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_executable(signgate ${sources})
group_for_unity(signgate)
target_compile_definitions(signgate PRIVATE SIGNGATE_VERSION="${PROJECT_VERSION}")
target_link_libraries(signgate PRIVATE signgate::runtime CLI11::CLI11)
set_target_properties(signgate PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
set_source_files_properties(main.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)

# The console's renderer comes from npm, in the version and with the hash that the lock file has.
set(npm_folder ${CMAKE_CURRENT_BINARY_DIR}/npm)
set(lit ${npm_folder}/node_modules/lit-html)
set(lock ${PROJECT_SOURCE_DIR}/package-lock.json)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${lock})
file(SHA256 ${lock} lock_hash)
if(NOT EXISTS ${lit}/fetched-${lock_hash})
  find_program(NPM npm)
  if(NOT NPM)
    message(FATAL_ERROR "npm is missing, and the console's lit-html is fetched with it. "
                        "Run scripts/install-packages build, or install nodejs and npm.")
  endif()
  foreach(name package.json package-lock.json .npmrc)
    configure_file(${PROJECT_SOURCE_DIR}/${name} ${npm_folder}/${name} COPYONLY)
  endforeach()
  execute_process(COMMAND ${NPM} ci --omit=dev --ignore-scripts --prefer-offline --loglevel=error
                  WORKING_DIRECTORY ${npm_folder} OUTPUT_QUIET RESULT_VARIABLE npm_failed)
  if(npm_failed)
    message(FATAL_ERROR "npm could not fetch lit-html for the console. It says why above.")
  endif()
  file(TOUCH ${lit}/fetched-${lock_hash})
endif()
include(GNUInstallDirs)
install(FILES ${lit}/LICENSE DESTINATION ${CMAKE_INSTALL_DOCDIR} RENAME LICENSE.lit-html)

# The console's files go into the binary as raw string literals.
set(entries "")
function(embed name file)
  file(READ ${file} content)
  set(entries "${entries}{\"${name}\", R\"asset(${content})asset\"},\n" PARENT_SCOPE)
endfunction()

file(GLOB assets CONFIGURE_DEPENDS console/*.html console/*.css console/*.js console/*.svg)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${assets})
foreach(asset IN LISTS assets)
  cmake_path(GET asset FILENAME name)
  embed(${name} ${asset})
endforeach()
foreach(name lit-html directive directive-helpers directives/keyed directives/live directives/repeat)
  embed(lit-html/${name}.js ${lit}/${name}.js)
endforeach()
file(CONFIGURE OUTPUT console_assets.cpp @ONLY CONTENT [[
#include "@CMAKE_CURRENT_SOURCE_DIR@/console_assets.hpp"

std::map<std::string, std::string_view> signgate::cli::console_assets() { return {@entries@}; }
]])
target_sources(signgate PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/console_assets.cpp)
set_source_files_properties(${CMAKE_CURRENT_BINARY_DIR}/console_assets.cpp
                            PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
