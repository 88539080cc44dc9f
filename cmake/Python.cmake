# Sets OSCILLON_PYTHON, which runs the Python programs and the tests. The build itself needs none.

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
