add_executable(yardstick yardstick.c)
target_link_libraries(yardstick PRIVATE m)
