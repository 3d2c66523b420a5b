local function count_holes(socks)
  local holes = 0
  for _, sock in ipairs(socks) do
    if sock.worn then
      holes = holes + sock.holes
  end
  return holes
end

print(count_holes({ { worn = true, holes = 2 } }))
