! Writes the dense matrices that the other tests read.
program make_reference
  use reference
  implicit none
  call write_reference
end program make_reference
