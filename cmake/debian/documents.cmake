# Gives the staged files what Debian expects: compressed manual pages, and each package's licence as `copyright`.
set(program "${CPACK_TEMPORARY_DIRECTORY}/program/usr/share")
set(library "${CPACK_TEMPORARY_DIRECTORY}/library/usr/share")

execute_process(COMMAND gzip --best --no-name --recursive "${program}/man" COMMAND_ERROR_IS_FATAL ANY)

file(RENAME "${program}/doc/oscillon/LICENSE" "${program}/doc/oscillon/copyright")
# The README links to this name.
file(CREATE_LINK copyright "${program}/doc/oscillon/LICENSE" SYMBOLIC)
file(MAKE_DIRECTORY "${library}/doc")
file(CREATE_LINK oscillon "${library}/doc/liboscillon-dev" SYMBOLIC)
