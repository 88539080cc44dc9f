# For the scripts of this folder, which run during `cmake --install`.

# The full path of a folder that is given as GNUInstallDirs gives them.
function(under_prefix result folder)
  if(NOT IS_ABSOLUTE "${folder}")
    set(folder "${CMAKE_INSTALL_PREFIX}/${folder}")
  endif()
  cmake_path(ABSOLUTE_PATH folder NORMALIZE)
  set(${result} "${folder}" PARENT_SCOPE)
endfunction()

# Installs text as a FILE or a PROGRAM. Going through file(INSTALL) honours DESTDIR and keeps the manifest.
function(install_text type folder name text)
  string(RANDOM unique)
  set(staged "${PROJECT_BINARY_DIR}/staged-${unique}")
  file(WRITE "${staged}" "${text}")
  under_prefix(folder "${folder}")
  file(INSTALL "${staged}" DESTINATION "${folder}" RENAME "${name}" TYPE ${type})
  file(REMOVE "${staged}")
  return(PROPAGATE CMAKE_INSTALL_MANIFEST_FILES)
endfunction()
