type Sock = { holes: number, worn: boolean? }

local function count(socks: { Sock }): number
  local holes = 0
  for _, sock in socks do
    if sock.worn then
      holes += sock.holes
  end
  return holes
end
