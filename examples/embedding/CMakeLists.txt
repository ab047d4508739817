cmake_minimum_required(VERSION 3.25)
project(voyages LANGUAGES C)

set(RASQAL_EXT_REPOSITORY "" CACHE STRING "A git URL to build rasqal-ext from; empty for the installed one")
set(RASQAL_EXT_TAG main CACHE STRING "The branch, tag or commit to build")

if(RASQAL_EXT_REPOSITORY)
  include(FetchContent)
  FetchContent_Declare(rasqal-ext GIT_REPOSITORY "${RASQAL_EXT_REPOSITORY}" GIT_TAG "${RASQAL_EXT_TAG}")
  FetchContent_MakeAvailable(rasqal-ext)
else()
  find_package(rasqal-ext 0.1 REQUIRED)
endif()

add_executable(voyages voyages.c)
target_link_libraries(voyages PRIVATE rasqal-ext::rasqal-ext)
