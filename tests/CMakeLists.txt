find_package(doctest REQUIRED)
find_package(rapidcheck REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS support/*.cpp)
add_library(test_support STATIC ${sources})
target_include_directories(test_support PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
target_compile_definitions(test_support PUBLIC SOURCE_DIR="${PROJECT_SOURCE_DIR}")
target_link_libraries(test_support PUBLIC signgate::runtime signgate::sim)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS unit/*.cpp)
add_executable(unit_tests ${sources})
target_link_libraries(unit_tests PRIVATE test_support doctest::doctest rapidcheck)
target_compile_options(unit_tests PRIVATE -O0)
set_target_properties(unit_tests PROPERTIES UNITY_BUILD_BATCH_SIZE 12)
set_source_files_properties(unit/main.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)

file(GLOB sources CONFIGURE_DEPENDS faults/*.cpp)
add_executable(fault_simulation ${sources})
target_link_libraries(fault_simulation PRIVATE test_support)

add_executable(sixty_days long/sixty_days.cpp)
target_link_libraries(sixty_days PRIVATE test_support)

add_library(fake_uart MODULE system/fake_uart.cpp)
target_link_libraries(fake_uart PRIVATE ${CMAKE_DL_LIBS})

# Without libFuzzer the targets are only compiled, which keeps them from rotting.
file(GLOB targets CONFIGURE_DEPENDS fuzz/*.cpp)
foreach(source IN LISTS targets)
  cmake_path(GET source STEM name)
  if(SIGNGATE_FUZZ)
    add_executable(fuzz_${name} ${source})
    target_link_options(fuzz_${name} PRIVATE -fsanitize=fuzzer)
  else()
    add_library(fuzz_${name} OBJECT ${source})
  endif()
  target_link_libraries(fuzz_${name} PRIVATE test_support)
endforeach()
