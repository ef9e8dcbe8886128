# burnish_cook(TARGET MATERIALS path... OUTPUT folder [OPTIONS word...])
#
# Adds a target, built by default, that cooks when a source changes. Relative materials lie in the
# current source folder, and a relative output in the current binary folder. Needs CMake 3.21.

find_program(BURNISH_EXECUTABLE burnish HINTS "${CMAKE_CURRENT_LIST_DIR}/../../../bin" REQUIRED)

function(burnish_cook target)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "OUTPUT" "MATERIALS;OPTIONS")
  if(arg_UNPARSED_ARGUMENTS OR NOT DEFINED arg_MATERIALS OR NOT DEFINED arg_OUTPUT)
    message(FATAL_ERROR "burnish_cook takes TARGET MATERIALS path... OUTPUT folder [OPTIONS word...]")
  endif()
  set(materials)
  foreach(material IN LISTS arg_MATERIALS)
    cmake_path(ABSOLUTE_PATH material)
    list(APPEND materials "${material}")
  endforeach()
  cmake_path(ABSOLUTE_PATH arg_OUTPUT BASE_DIRECTORY "${CMAKE_CURRENT_BINARY_DIR}")
  set(stamp "${CMAKE_CURRENT_BINARY_DIR}/${target}.stamp")
  add_custom_command(
    OUTPUT "${stamp}"
    COMMAND "${BURNISH_EXECUTABLE}" cook ${materials} -o "${arg_OUTPUT}" --quiet
            --stamp "${stamp}" --depfile "${stamp}.d" ${arg_OPTIONS}
    DEPENDS "${BURNISH_EXECUTABLE}"
    DEPFILE "${stamp}.d"
    WORKING_DIRECTORY "${CMAKE_CURRENT_SOURCE_DIR}"
    COMMENT "Cooking ${target}"
    VERBATIM)
  add_custom_target(${target} ALL DEPENDS "${stamp}")
endfunction()
