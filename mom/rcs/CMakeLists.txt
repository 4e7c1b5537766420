# The command. Its parts are a library of their own so that tests can call them.
file(GLOB sources CONFIGURE_DEPENDS *.c)
list(FILTER sources EXCLUDE REGEX "/main\\.c$")
add_library(acefmm_command STATIC ${sources})
target_link_libraries(acefmm_command PUBLIC acefmm_internal)

add_executable(acefmm-rcs main.c)
target_link_libraries(acefmm-rcs PRIVATE acefmm_command)
