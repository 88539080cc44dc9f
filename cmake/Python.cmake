# Sets OSCILLON_PYTHON, which runs the Python programs and the tests. Only the engine's module needs it to build.

function(has_python_modules result python)
  execute_process(COMMAND ${python} -c "import h5py, matplotlib, numpy, plotly" RESULT_VARIABLE failed
                  OUTPUT_QUIET ERROR_QUIET)
  if(failed)
    set(${result} FALSE PARENT_SCOPE)
  endif()
endfunction()

find_program(OSCILLON_PYTHON python3 VALIDATOR has_python_modules
             DOC "A Python that has h5py, NumPy, Matplotlib and Plotly")
if(NOT OSCILLON_PYTHON)
  # They may be installed later, and most likely for the system's own.
  find_program(any_python python3 HINTS /usr/bin NO_CACHE)
  set(OSCILLON_PYTHON "/usr/bin/env python3")
  if(any_python)
    set(OSCILLON_PYTHON ${any_python})
  endif()
endif()

# The engine's module is for that Python alone.
set(OSCILLON_PYTHON_ENGINE AUTO CACHE STRING "Build the engine for Python: ON, OFF, or AUTO where pybind11 is there")
if(OSCILLON_PYTHON_ENGINE)
  set(Python_EXECUTABLE ${OSCILLON_PYTHON})
  find_package(Python 3.10 QUIET COMPONENTS Interpreter Development.Module)
  find_path(PYBIND11_INCLUDE pybind11/pybind11.h HINTS ${Python_INCLUDE_DIRS} ${Python_SITELIB}/pybind11/include)
  if(NOT Python_FOUND OR NOT PYBIND11_INCLUDE)
    set(cause "the engine for Python needs pybind11 2.10 or later, and the headers of ${OSCILLON_PYTHON}")
    if(NOT OSCILLON_PYTHON_ENGINE STREQUAL AUTO)
      refuse_library("Not both were found, but ${cause}")
    endif()
    message(WARNING "The Python package will only read traces, since ${cause}")
    set(OSCILLON_PYTHON_ENGINE OFF)
  endif()
endif()
