# Writes kernel_stamp.cpp, with a hash of the SOURCES.
set(hashes "")
foreach(source IN LISTS SOURCES)
  file(SHA256 "${source}" hash)
  string(APPEND hashes ${hash})
endforeach()
string(SHA256 stamp "${hashes}")
file(WRITE kernel_stamp.cpp "namespace oscillon {\nextern const char* const kKernelStamp = \"${stamp}\";\n}\n")
