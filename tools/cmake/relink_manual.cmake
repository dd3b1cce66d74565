# The manual links to files of the checkout. Once it is installed, this points those links at the installed copies.
# It is run by `cmake --install`, with the folders `doc`, `data`, `include` and `kit`, each under the prefix or absolute.
foreach(folder doc data include kit)
  cmake_path(ABSOLUTE_PATH ${folder} BASE_DIRECTORY "${CMAKE_INSTALL_PREFIX}")
  set(${folder} "$ENV{DESTDIR}${${folder}}")
endforeach()

function(relink in_checkout installed)
  cmake_path(GET page PARENT_PATH here)
  cmake_path(RELATIVE_PATH installed BASE_DIRECTORY "${here}")
  string(REGEX REPLACE "\\]\\((\\.\\./)?${in_checkout}" "](${installed}" text "${text}")
  set(text "${text}" PARENT_SCOPE)
endfunction()

file(GLOB pages "${doc}/README.md" "${doc}/docs/*.md")
foreach(page IN LISTS pages)
  file(READ "${page}" text)
  relink("results/schemas" "${data}/schemas")
  relink("(checkers|harness|impls)/include" "${include}")
  relink("tools/catalog/subjects" "${kit}/subjects")
  file(WRITE "${page}" "${text}")
endforeach()
