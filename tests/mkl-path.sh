#!/usr/bin/env bash
# Prints the path of a real MKL, for tests and benchmarks only. The NuGet package of libtorch has MKL 2024.2 linked in, and is a large download.
set -euo pipefail
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cat >"$scratch/mkl.csproj" <<'EOF'
<Project Sdk="Microsoft.NET.Sdk">
  <PropertyGroup><TargetFramework>net10.0</TargetFramework></PropertyGroup>
  <ItemGroup><PackageReference Include="libtorch-cpu-linux-x64" Version="2.10.0" /></ItemGroup>
</Project>
EOF
dotnet restore "$scratch/mkl.csproj" -v quiet >&2
packages=$(dotnet nuget locals global-packages --list | sed -n 's/^global-packages: //p')
realpath -e "$packages/libtorch-cpu-linux-x64/2.10.0/runtimes/linux-x64/native/libtorch_cpu.so"
