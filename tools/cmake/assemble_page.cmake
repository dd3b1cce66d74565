# cmake -D FOLDER=tools/command/dashboard -D CHART=chart.min.js -D OUTPUT=file -P assemble_page.cmake
#
# Joins the dashboard's parts into one page, as a C++ string literal.
file(READ "${FOLDER}/page.html" page)
file(READ "${FOLDER}/style.css" style)
if(CHART)
  file(READ "${CHART}" chart)
endif()
string(REGEX REPLACE "//# sourceMappingURL=[^\n]*" "" chart "${chart}")

file(GLOB scripts "${FOLDER}/src/*.js")
list(REMOVE_ITEM scripts "${FOLDER}/src/main.js")
foreach(path IN LISTS scripts ITEMS "${FOLDER}/src/main.js")
  file(READ "${path}" text)
  string(APPEND script "${text}")
endforeach()

string(REPLACE "/*STYLE*/" "${style}" page "${page}")
string(REPLACE "/*SCRIPT*/" "${script}" page "${page}")
string(REPLACE "/*CHART*/" "${chart}" page "${page}")
file(WRITE "${OUTPUT}" "R\"bhat_page(${page})bhat_page\"\n")
