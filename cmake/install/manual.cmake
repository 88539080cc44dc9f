# Installs a manual page for each command, made from its --help. help2man knows neither subcommands nor CLI11's
# layout, and this must work where only the program's own dependencies are installed.
cmake_policy(VERSION 3.25)
include("${CMAKE_CURRENT_LIST_DIR}/common.cmake")

# Turns the help that CLI11 or argparse prints into the sections from NAME on. The text is never split into a
# list, since it holds semicolons and brackets.
function(roff_from_help result page help)
  string(REPLACE "\\" "\\e" text "\n${help}")
  string(REPLACE "-" "\\-" text "${text}")
  string(REPLACE "-" "\\-" page "${page}")
  string(REGEX MATCH "\n[Uu]sage: ([^\n]*(\n   +[^\n]*)*)" usage_lines "${text}")
  string(REGEX REPLACE "\n +" " " usage "${CMAKE_MATCH_1}")
  string(REPLACE "${usage_lines}" "" text "${text}")
  string(REGEX MATCH "^\n*([^\n]+)(\n.*)\nExample:\n(.*)$" matched "${text}")
  if(NOT matched)
    message(FATAL_ERROR "The help of ${page} has no summary or no example")
  endif()
  set(summary "${CMAKE_MATCH_1}")
  set(options "${CMAKE_MATCH_2}")
  string(REPLACE "\n  " "\n" example "\n${CMAKE_MATCH_3}")

  # A description that starts on a line of its own, or goes on there, joins its option.
  string(REGEX REPLACE "\n   +" "  " options "${options}")
  string(REGEX REPLACE "\n([A-Za-z][^\n]*):\n" "\n.SS \\1\n" options "${options}")
  string(REGEX REPLACE "\n  ([^ \n]+( [^ \n]+)*) *([^\n]*)" "\n.TP\n\\\\fB\\1\\\\fR\n\\\\&\\3" options "${options}")
  string(REGEX REPLACE "\n\n+" "\n" options "${options}")
  set(${result} ".SH NAME\n${page} \\- ${summary}\n.SH SYNOPSIS\n${usage}\n.SH ARGUMENTS${options}\
.SH EXAMPLE\n.nf${example}.fi\n" PARENT_SCOPE)
endfunction()

# Installs the page of the command that these words name, and those of its subcommands.
function(install_page program)
  string(JOIN - page ${program} ${ARGN})
  execute_process(COMMAND ${CMAKE_COMMAND} -E env COLUMNS=1000 PYTHONDONTWRITEBYTECODE=1
                          "${PROJECT_BINARY_DIR}/${program}" ${ARGN} --help
                  OUTPUT_VARIABLE help ERROR_VARIABLE cause RESULT_VARIABLE failed)
  if(failed)
    message(WARNING "There will be no manual page for ${page}, since it does not run here: ${cause}")
    return()
  endif()

  string(REGEX MATCH "\nSubcommands:(\n  [^\n]+)+" subcommands "${help}")
  string(REGEX MATCHALL "\n  [a-z-]+" subcommands "${subcommands}")
  list(TRANSFORM subcommands STRIP)
  set(related ${programs})
  foreach(subcommand IN LISTS subcommands)
    install_page(${program} ${ARGN} ${subcommand})
    list(APPEND related ${page}-${subcommand})
  endforeach()
  list(REMOVE_ITEM related ${page})
  list(TRANSFORM related REPLACE "-" "\\\\-")
  list(JOIN related " (1),\n.BR " related)

  roff_from_help(sections ${page} "${help}")
  string(TOUPPER ${page} title)
  under_prefix(docs "${CMAKE_INSTALL_DOCDIR}")
  install_text(FILE "${CMAKE_INSTALL_MANDIR}/man1" ${page}.1
               ".TH ${title} 1 \"\" \"oscillon ${PROJECT_VERSION}\"\n.nh\n.ad l\n${sections}\
.SH SEE ALSO\n.BR ${related} (1)\n.PP\nThe full manual starts at ${docs}/README.md.\n")
  return(PROPAGATE CMAKE_INSTALL_MANIFEST_FILES)
endfunction()

list(TRANSFORM PYTHON_PROGRAMS PREPEND oscillon- OUTPUT_VARIABLE programs)
list(PREPEND programs oscillon)
foreach(program IN LISTS programs)
  install_page(${program})
endforeach()
