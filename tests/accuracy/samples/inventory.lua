-- What a player carries, and what can be made from it.
local events = require("game.events")

local Inventory = {}
Inventory.__index = Inventory

local RECIPES = {
  torch = { needs = { stick = 1, coal = 1 }, gives = 4 },
  ladder = { needs = { stick = 7 }, gives = 3 },
  ["iron door"] = { needs = { iron = 6 }, gives = 1 },
}

function Inventory.new(size, limit)
  local self = setmetatable({}, Inventory)
  self.slots = {}
  self.size = size or 20
  self.limit = limit or 64
  return self
end

function Inventory:count(name)
  local total = 0
  for _, slot in ipairs(self.slots) do
    if slot.name == name then
      total = total + slot.count
    end
  end
  return total
end

function Inventory:add(name, count)
  while count > 0 and #self.slots < self.size do
    local taken = math.min(count, self.limit)
    table.insert(self.slots, { name = name, count = taken })
    count = count - taken
  end
  if count > 0 then
    events.emit("full", name, count)
  end
  return count == 0
end

function Inventory:remove(name, count)
  for i = #self.slots, 1, -1 do
    local slot = self.slots[i]
    if slot.name == name and slot.count > count then
      slot.count = slot.count - count
      break
    elseif slot.name == name then
      count = count - slot.count
      table.remove(self.slots, i)
    end
  end
end

function Inventory:craft(name)
  local recipe = RECIPES[name]
  if not recipe then
    return nil, "no recipe for " .. tostring(name)
  end
  for part, count in pairs(recipe.needs) do
    if self:count(part) < count then
      return nil, string.format("needs %d %s", count, part)
    end
  end
  for part, count in pairs(recipe.needs) do
    self:remove(part, count)
  end
  return self:add(name, recipe.gives)
end

function Inventory:describe()
  table.sort(self.slots, function(a, b)
    return a.name < b.name
  end)
  local lines = {}
  for i, slot in ipairs(self.slots) do
    if slot.count == 1 then
      lines[i] = slot.name
    else
      lines[i] = slot.name .. " x" .. slot.count
    end
  end
  return table.concat(lines, "\n")
end

events.on("death", function(player)
  repeat
    local slot = table.remove(player.inventory.slots)
    events.emit("drop", slot, (player.x + 0.5) * 16)
  until slot == nil
end)

return Inventory
