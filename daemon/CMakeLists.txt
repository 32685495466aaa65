file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_executable(signgate ${sources})
group_for_unity(signgate)
target_compile_definitions(signgate PRIVATE SIGNGATE_VERSION="${PROJECT_VERSION}")
target_link_libraries(signgate PRIVATE signgate::runtime CLI11::CLI11)
set_target_properties(signgate PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
set_source_files_properties(main.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)

# The console's files go into the binary as raw string literals.
file(GLOB assets CONFIGURE_DEPENDS console/*.html console/*.css console/*.js console/*.svg)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${assets})
set(entries "")
foreach(asset IN LISTS assets)
  cmake_path(GET asset FILENAME name)
  file(READ ${asset} content)
  string(APPEND entries "{\"${name}\", R\"asset(${content})asset\"},\n")
endforeach()
file(CONFIGURE OUTPUT console_assets.cpp @ONLY CONTENT [[
#include "@CMAKE_CURRENT_SOURCE_DIR@/console_assets.hpp"

std::map<std::string, std::string_view> signgate::cli::console_assets() { return {@entries@}; }
]])
target_sources(signgate PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/console_assets.cpp)
set_source_files_properties(${CMAKE_CURRENT_BINARY_DIR}/console_assets.cpp
                            PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
