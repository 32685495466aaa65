# A unity build compiles a target's files together, which makes the build and clang-tidy several
# times quicker. Files that have the same private name go into different units, so that each file
# may name its own parts as it likes. The units are made when CMake runs, which an edit does
# not cause: after a "redefinition" error, run it again.

# The names that a file declares in its anonymous namespaces. clang-format starts each such
# declaration in the first column.
function(private_names_in source result)
  file(READ ${source} rest)
  string(REGEX REPLACE "[][;={]| final| : " "(" rest "${rest}")
  set(names "")
  string(FIND "${rest}" "\nnamespace (\n" start)
  while(start GREATER_EQUAL 0)
    math(EXPR start "${start} + 12")
    string(SUBSTRING "${rest}" ${start} -1 rest)
    string(FIND "${rest}" "\n}  // namespace\n" length)
    string(SUBSTRING "${rest}" 0 ${length} block)
    string(REGEX MATCHALL "\n[A-Za-z][^\n(]*\\(" heads "${block}")
    list(TRANSFORM heads REPLACE "^.*[^A-Za-z0-9_]([A-Za-z0-9_]+) *\\($" "\\1")
    list(APPEND names ${heads})
    string(FIND "${rest}" "\nnamespace (\n" start)
  endwhile()
  set(${result} ${names} PARENT_SCOPE)
endfunction()

# Puts each source into the first unit that has none of its private names, and room for it.
function(group_for_unity target)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" MOST_FILES "")
  if(NOT CMAKE_UNITY_BUILD)
    return()
  endif()
  set_target_properties(${target} PROPERTIES UNITY_BUILD_MODE GROUP)
  get_target_property(sources ${target} SOURCES)
  foreach(source IN LISTS sources)
    private_names_in(${source} names)
    foreach(unit RANGE 1000)
      set(free ${names})
      list(REMOVE_ITEM free ${names_${unit}} "")
      list(LENGTH files_${unit} files)
      if("${free}" STREQUAL "${names}" AND NOT files EQUAL "${arg_MOST_FILES}")
        list(APPEND names_${unit} ${names})
        list(APPEND files_${unit} ${source})
        set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${unit})
        break()
      endif()
    endforeach()
  endforeach()
endfunction()
