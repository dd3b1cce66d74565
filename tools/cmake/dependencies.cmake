# Every library comes from the system. tools/setup installs them on Debian.
include("${CMAKE_CURRENT_LIST_DIR}/library_dependencies.cmake")
find_package(benchmark REQUIRED)
find_package(Boost REQUIRED CONFIG COMPONENTS context)
find_package(CLI11 REQUIRED)
find_package(tomlplusplus REQUIRED)
find_file(BHAT_CHART_JS NAMES chart.min.js chart.umd.min.js chart.umd.js NO_CMAKE_FIND_ROOT_PATH
          PATHS /usr/share/javascript/chart.js /usr/share/nodejs/chart.js/dist /usr/lib/node_modules/chart.js/dist
          DOC "Chart.js 3 or 4 as one script, for the dashboard")
if(NOT BHAT_CHART_JS)
  message(WARNING "Chart.js was not found, so the dashboard will have no charts. -DBHAT_CHART_JS=FILE names it.")
endif()

if(BHAT_TESTS)
  find_package(GTest REQUIRED)
  find_package(rapidcheck REQUIRED)
endif()
