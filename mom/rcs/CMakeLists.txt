# The command. Its parts are a library of their own so that tests can call them. It is a host like any other: the
# internal headers cannot be compiled with its include path, and the static library offers only the public names.
file(GLOB sources CONFIGURE_DEPENDS *.c)
list(FILTER sources EXCLUDE REGEX "/main\\.c$")
add_library(acefmm_command STATIC ${sources})
target_include_directories(acefmm_command PUBLIC .. ../include ${PROJECT_SOURCE_DIR}/c_core/include)
target_link_libraries(acefmm_command PUBLIC MPI::MPI_C m)

add_executable(acefmm-rcs main.c)
target_link_libraries(acefmm-rcs PRIVATE acefmm_command acefmm_static)
