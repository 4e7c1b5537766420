# cmake -DREPORT=FILE -DKEY=a.0.b -P report_value.cmake prints one value of a JSON file, and fails if it is absent.
file(READ "${REPORT}" text)
string(REPLACE "." ";" path "${KEY}")
string(JSON value GET "${text}" ${path})
string(JSON type TYPE "${text}" ${path})
if(type STREQUAL "NULL")
  set(value null)
endif()
execute_process(COMMAND ${CMAKE_COMMAND} -E echo "${value}")
