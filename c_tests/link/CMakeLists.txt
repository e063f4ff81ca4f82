# Builds the course program against each target of the installed package.
cmake_minimum_required(VERSION 3.13)
project(course_program C)

find_package(pattern_matching 0.1 REQUIRED)
# A project's subfolders may each ask again.
find_package(pattern_matching REQUIRED)

foreach(library pattern_matching pattern_matching_dbllist)
  foreach(target ${library} ${library}_static)
    add_executable(${target} course_main.c)
    target_link_libraries(${target} PRIVATE pattern_matching::${target})
  endforeach()
endforeach()
